"""All that a DCC has gained since release 0.1.0. Without it, it must be what the release wrote."""

from lxml import etree

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
_GAINED = [
    "//dcc:software/dcc:release | //dcc:software/dcc:description",  # it is another version
    "//dcc:measurementResult/dcc:usedMethods | //dcc:measurementResult/dcc:usedSoftware",
    "//dcc:measurementResult/*/dcc:influenceCondition[not(@refType='gp_current')]",
    "//dcc:influenceCondition[dcc:data/dcc:text]",  # the room was not recorded
    "//dcc:influenceConditions[not(*)]",
    "//dcc:list/dcc:name",
    "//*[substring-after(@id, '.')='w']//si:measurementUncertaintyUnivariateXMLList",
    "//dcc:metaData[dcc:conformityXMLList]",
]
_TABLE_MARKS = {"basic_1IndexTable", "basic_tableIndex0"}


def _words(element):
    """Paragraphs have become lines of one `content`, so only their words are held."""
    tag = etree.QName(element).localname
    if tag == "content":
        return element.text.split()
    ref_types = [each for each in element.get("refType", "").split() if each not in _TABLE_MARKS]
    is_range = ref_types == ["basic_validityRange"]
    marks = [element.get("id"), element.get("refId") if is_range else None, *ref_types]
    inside = [word for child in element for word in _words(child)]
    return [f"<{tag}", *filter(None, marks), ">", *(element.text or "").split(), *inside, "</>"]


def words_of_0_1_0(xml):
    """Its tags, ids, words and numbers, in order."""
    root = etree.fromstring(xml.encode())

    def find(path):
        return root.xpath(path, namespaces=NAMESPACES)

    for limits in find("//dcc:metaData[@refId][dcc:data]"):  # they stood in the point's verdict
        find(f"//*[@id='{limits.get('refId')}']")[0].append(limits[-1])
        limits.getparent().remove(limits)
    for path in _GAINED:
        for element in find(path):
            element.getparent().remove(element)
    return _words(root)
