"""A page as its reader sees it."""

import re

from lxml import html


def text_in(element):
    """On one line, with a space between cells and none within a number."""
    spaced = re.sub(
        r"</(td|th|dt|dd|li|p|div|h\d)>|<br>|<div>|<small>",
        r" \g<0>",
        html.tostring(element, encoding="unicode", with_tail=False),
    )
    return " ".join(html.fromstring(spaced).text_content().split())


def main_of(reply):
    assert reply.status_code == 200
    return html.fromstring(reply.content.decode()).find(".//main")


def page_text(reply):
    return text_in(main_of(reply))
