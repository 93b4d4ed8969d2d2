def test_asks_whether_the_rules_can_be_met_and_writes_nothing(cli, shuttle):
    checked = cli("check", shuttle)
    assert checked.exit_code == 0
    assert "these rules can be met" in checked.stdout
    assert list(shuttle.parent.iterdir()) == [shuttle]


def test_a_valid_timetable(cli, shuttle, shuttle_timetable):
    checked = cli("check", shuttle, shuttle_timetable, "--json")
    assert (checked.exit_code, checked.data) == (0, {"status": "valid", "violations": []})


def test_violations_are_listed_by_rule(cli, shuttle, shuttle_timetable):
    checked = cli("check", shuttle, shuttle_timetable, "--set", "defaults.dwell=40s")
    assert checked.exit_code == 1
    assert "invalid, 4 violations\ndwell (4)\n" in checked.stdout


def test_safety_only_ignores_service_rules(cli, shuttle, shuttle_timetable):
    audit = ("check", shuttle, shuttle_timetable, "--set", "lines.S.service[0].every=20min")
    assert cli(*audit).exit_code == 1
    assert cli(*audit, "--safety-only").exit_code == 0
