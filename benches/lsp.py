"""How soon the language server's diagnostics follow a keystroke."""

import json
import statistics
import subprocess
import time
from dataclasses import dataclass
from typing import IO, Any

from measure import Failure, at_most, figure, row
from workload import Workload

TARGET_MS = 100
# On the way, the line has no speaker, no words, an open bracket and an unknown state.
TYPED = "\nbo: [upset] Is that really the last train?"


@dataclass
class Editor:
    to_server: IO[bytes]
    from_server: IO[bytes]

    def send(self, method: str, params: object, **more: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.to_server.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.to_server.flush()

    def receive(self) -> Any:
        header = self.from_server.readline()
        if not header:
            raise Failure("the language server has ended")
        self.from_server.readline()
        return json.loads(self.from_server.read(int(header.split(b":")[1])))

    def diagnose(self, method: str, params: dict[str, Any]) -> tuple[float, list[Any]]:
        """The milliseconds from sending a version of the text until its diagnostics are here, and those."""
        start = time.perf_counter()
        self.send(method, params)
        while True:
            published = self.receive().get("params", {})
            if published.get("version") == params["textDocument"]["version"]:
                return 1000 * (time.perf_counter() - start), published["diagnostics"]


def keystrokes(work: Workload) -> None:
    """Types a line into the middle of `50min`, and waits for the diagnostics after each key."""
    script = work.script("50min")
    text = script.read_text()
    uri = script.as_uri()
    lines = text.splitlines()
    middle = len(lines) // 2
    cursor = {"line": middle, "character": len(lines[middle])}
    command = [str(work.program), "lsp", "--assets", str(work.pack / "assets")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        assert server.stdin and server.stdout
        editor = Editor(server.stdin, server.stdout)
        editor.send("initialize", {"capabilities": {}}, id=1)
        editor.receive()
        editor.send("initialized", {})
        document = {"uri": uri, "languageId": "foreigners", "version": 0, "text": text}
        opening, at_first = editor.diagnose("textDocument/didOpen", {"textDocument": document})

        waits = []
        found = []
        for version, key in enumerate(TYPED, 1):
            change = {"range": {"start": cursor, "end": cursor}, "text": key}
            params = {"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]}
            wait, diagnostics = editor.diagnose("textDocument/didChange", params)
            waits.append(wait)
            found.append(len(diagnostics))
            cursor = {"line": middle + 1, "character": version - 1}
        server.stdin.close()
    if max(found) <= len(at_first) or found[-1] != len(at_first):
        raise Failure("the diagnostics did not follow the typing")
    row("`lsp` on `50min`, from opening to the first diagnostics", f"{figure(opening)} ms")
    row(f"From a keystroke to its diagnostics, median of {len(waits)}", f"{figure(statistics.median(waits))} ms")
    at_most("The slowest of those keystrokes", max(waits), TARGET_MS, " ms")
