"""A `refId` for each `id`: PTB's Schematron rejects a file with an id that nothing refers to."""

from instruments.certificates.proof.dcc.elements import NAMESPACES, Element

# The nearest element around it to which the schema allows a refId.
_HOLDER = (
    "ancestor::*[self::dcc:data or self::dcc:list or self::dcc:quantity"
    " or self::dcc:measurementResult][1]"
)


def refer_to_every_id(root: Element) -> None:
    """Where no statement refers to an id, the element that holds it lists it among its parts."""
    referred_to = {each for ref_id in root.xpath("//@refId") for each in ref_id.split()}
    for element in root.xpath("//*[@id]"):
        if (own_id := element.get("id")) not in referred_to:
            (holder,) = element.xpath(_HOLDER, namespaces=NAMESPACES)
            holder.set("refId", f"{holder.get('refId', '')} {own_id}".strip())
