"""A small DCC with the IPQ resistances, and neither a current nor coefficients."""


def column(ref_type, values, unit, expanded=""):
    uncertainty = (
        f"<si:expandedUncXMLList><si:uncertaintyXMLList>{expanded}</si:uncertaintyXMLList>"
        "<si:coverageFactorXMLList>2</si:coverageFactorXMLList></si:expandedUncXMLList>"
    )
    return (
        f'<dcc:quantity refType="{ref_type}"><si:realListXMLList>'
        f"<si:valueXMLList>{values}</si:valueXMLList><si:unitXMLList>{unit}</si:unitXMLList>"
        f"{uncertainty if expanded else ''}</si:realListXMLList></dcc:quantity>"
    )


SPRT_TABLE = column("basic_referenceValue", "273.16 505.078 692.677", r"\kelvin") + column(
    "basic_measuredValue", "25.319871 47.922451 65.039218", r"\ohm", "0.0001"
)


def real(value, unit, label="", ref_type=""):
    return (
        f'<dcc:quantity refType="{ref_type}"><si:real><si:label>{label}</si:label>'
        f"<si:value>{value}</si:value><si:unit>{unit}</si:unit></si:real></dcc:quantity>"
    )


ONE_ITEM = """<dcc:item><dcc:identifications><dcc:identification>
    <dcc:issuer>manufacturer</dcc:issuer><dcc:value>A-17</dcc:value>
    </dcc:identification></dcc:identifications></dcc:item>"""


def dcc_xml(table=SPRT_TABLE, statement=""):
    measurement = f"""<dcc:measurementResult><dcc:results><dcc:result>
      <dcc:data><dcc:list>{table}</dcc:list></dcc:data>
    </dcc:result></dcc:results></dcc:measurementResult>"""
    return dcc_with(measurement, statement=statement)


def dcc_with(measurements, items=None, statement=""):
    return f"""<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc"
      xmlns:si="https://ptb.de/si" schemaVersion="3.2.1">
    <dcc:administrativeData>
      <dcc:coreData><dcc:uniqueIdentifier>T-2024-7</dcc:uniqueIdentifier>
        <dcc:endPerformanceDate>2024-03-01</dcc:endPerformanceDate></dcc:coreData>
      <dcc:items>{items or ONE_ITEM}</dcc:items>
      <dcc:calibrationLaboratory><dcc:contact>
        <dcc:name><dcc:content>Outside Institute</dcc:content></dcc:name>
      </dcc:contact></dcc:calibrationLaboratory>
      <dcc:statements><dcc:statement>{statement}</dcc:statement></dcc:statements>
    </dcc:administrativeData>
    <dcc:measurementResults>{measurements}</dcc:measurementResults>
    </dcc:digitalCalibrationCertificate>""".encode()
