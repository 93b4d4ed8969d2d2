import socket

import pytest
from fastapi.testclient import TestClient

from cbtso.cli.serve import token_for
from cbtso.web.app import create_app
from cbtso.web.guard import REQUEST_BYTES, Access

TOKEN = "a-token-for-this-test"


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "127.0.0.1:8000", "Origin": "http://127.0.0.1:8000"}, 200),
        ({"Host": "[::1]:8000"}, 200),
        ({"Host": "other.example"}, 403),
        ({"Host": "localhost.other.example"}, 403),
        ({"Host": "["}, 403),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "http://localhost:81"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_only_its_own_host_and_origin_pass(client, headers, status):
    answer = client.get("/api/instances", headers=headers)
    assert answer.status_code == status
    assert "default-src 'self'" in answer.headers["content-security-policy"]


def test_a_token_comes_by_header_or_by_link(folder):
    client = TestClient(create_app(folder, Access(TOKEN)), base_url="http://localhost")
    for path in ("/", "/app.js", "/api/instances", "/?token=wröng"):
        assert client.get(path).status_code == 401
    assert client.get("/api/instances", headers={"Authorization": f"Bearer {TOKEN}"}).is_success
    assert client.get(f"/?token={TOKEN}").url == "http://localhost/"
    assert client.get("/api/instances").is_success


def test_only_loopback_goes_without_a_token():
    assert token_for("127.0.0.1", None) is None
    assert len(token_for("0.0.0.0", None)) == 32
    assert len(token_for("127.0.0.1", None, ("proxy.example",))) == 32
    assert token_for("0.0.0.0", TOKEN) == TOKEN


def test_requests_are_capped(client):
    assert client.post("/api/validate", content=b" " * (REQUEST_BYTES + 1)).status_code == 413
    assert client.post("/api/validate", content=iter([b"{}"])).status_code == 411


def test_no_name_leaves_the_folder(client, folder, shuttle):
    (folder / "link.yaml").symlink_to(shuttle)
    (folder / "up").symlink_to(shuttle.parent)
    version, before = (
        client.get("/api/instance?name=shuttle.yaml").json()["version"],
        shuttle.stat(),
    )
    assert client.get("/api/instances").json()["instances"] == ["shuttle.yaml"]
    for name in ("../shuttle.yaml", str(shuttle), "link.yaml", "up/shuttle.yaml", "\0.yaml"):
        assert client.get("/api/instance", params={"name": name}).status_code == 404
        body = {"name": name, "text": "", "version": version}
        assert client.put("/api/instance", json=body).status_code == 404
    assert shuttle.stat().st_mtime_ns == before.st_mtime_ns


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("validate", {"text": "extends: ../shuttle.yaml"}),
        ("solves", {"text": "stations: ../planned.csv"}),
        ("edit", {"text": "name: X", "set": {"stations": "../planned.csv"}}),
    ],
)
def test_no_link_leaves_the_folder(client, shuttle_timetable, route, body):
    answer = client.post(f"/api/{route}", json={"name": "shuttle.yaml"} | body).json()
    assert "outside the allowed folder" in answer["problems"][0]["cause"]


def test_a_taken_port_is_explained(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = cli("serve", "--port", taken.getsockname()[1])
    assert result.exit_code == 2
    assert "Choose another --port" in result.stderr
