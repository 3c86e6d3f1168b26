import json

from support import run

LOG = """case,activity,time,net amount,case:region,remark
1,A,1,10,north,
1,B,2,10,north,it's late
2,A,1,2.5,south,
2,B,2,,south,
"""


def test_info_lists_the_attributes(file):
    path = file(LOG)
    assert run("info", path).stdout.endswith(
        "Attributes of cases\n"
        "  name         kind  present  commonest\n"
        "  case:region  text     100%  'north', 'south'\n\n"
        "Attributes of instances\n"
        "  name          kind    present  commonest\n"
        "  `net amount`  number    75.0%  10, 2.5\n"
        "  remark        text      25.0%  'it''s late'\n"
    )
    described = json.loads(run("info", path, "--format", "json").stdout)["attributes"]
    assert described["net amount"] == {
        "kind": "number",
        "of_case": False,
        "present": 3,
        "share": 0.75,
        "values": ["10", "2.5"],
    }
