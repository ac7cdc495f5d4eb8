"""The product's REST API, as the laboratory's people use it."""

from datetime import UTC, datetime, timedelta

from django.core.files.uploadedfile import SimpleUploadedFile

API = "/api/v1/"


class Refused(Exception):
    """The API would not take an entry."""


def day(ago):
    return datetime.now(UTC).date() - timedelta(days=ago)


class Client:
    def __init__(self, connection):
        self.connection = connection

    def _answer(self, route, reply):
        if reply.status_code == 400:
            raise Refused(route, reply.json())
        assert reply.status_code < 300, f"{route}: {reply.status_code} {reply.content[:300]}"
        return reply.json()

    def get(self, route):
        return self._answer(route, self.connection.get(API + route))

    def post(self, route, **body):
        return self._answer(route, self.connection.post(API + route, body, format="json"))

    def put(self, route, **body):
        return self._answer(route, self.connection.put(API + route, body, format="json"))

    def upload(self, text, **context):
        body = {"file": SimpleUploadedFile("log.csv", text.encode()), **context}
        reply = self.connection.post(API + "acquisitions/", body, format="multipart")
        return self._answer("acquisitions/", reply)
