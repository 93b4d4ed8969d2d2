"""Checks as JUnit XML, which CI servers show as tests."""

import re
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple
from xml.etree import ElementTree

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class JUnitCase(NamedTuple):
    """One test. Unless it passed, the first of `lines` is its headline."""

    suite: str
    name: str
    verdict: Literal["passed", "failure", "error"] = "passed"
    lines: Sequence[str] = ()


def to_junit(cases: Sequence[JUnitCase]) -> bytes:
    root = ElementTree.Element("testsuites", _totals(cases), name="cbtso check")
    for name in dict.fromkeys(case.suite for case in cases):
        own = [case for case in cases if case.suite == name]
        suite = ElementTree.SubElement(root, "testsuite", _totals(own), name=name)
        group = name.replace(".", "_")  # CI servers read a dot as the end of a package's name
        for case in own:
            test = ElementTree.SubElement(suite, "testcase", classname=group, name=case.name)
            if case.verdict != "passed":
                detail = ElementTree.SubElement(test, case.verdict, message=case.lines[0])
                detail.text = "\n".join(case.lines)
    ElementTree.indent(root)
    text = _NOT_IN_XML.sub("\ufffd", ElementTree.tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def _totals(cases: Iterable[JUnitCase]) -> dict[str, str]:
    verdicts = [case.verdict for case in cases]
    return {
        "tests": str(len(verdicts)),
        "failures": str(verdicts.count("failure")),
        "errors": str(verdicts.count("error")),
    }
