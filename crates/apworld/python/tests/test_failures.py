"""Worlds that misbehave, and setups that cannot work."""

import os
import signal
import socket
import subprocess
import sys
import time
import unittest

from harness import Case, harbour, native

# The rule is traced while it says yes, and Archipelago checks it when it says no.
FICKLE = {
    "set_rules": "self.is_open = True; self.place('Tower').access_rule = lambda state: self.is_open",
    "fill_hook": "self.has_seen_hook = True",
    "post_fill": "self.is_open = not hasattr(self, 'has_seen_hook')",
}


class Failures(Case):
    def test_an_exception_names_the_slot_the_game_and_the_stage(self):
        players = [harbour(), harbour("Bram", script={"create_items": "1 / 0"})]
        self.assert_fails(players, "Bram (Harbour) failed in create_items", "__init__.py", "ZeroDivisionError")

    def test_a_failure_in_the_output_leaves_no_file(self):
        self.assert_fails([harbour(script={"fill_slot_data": "raise SystemExit"})], "failed in fill_slot_data")

    def test_a_crash_is_noticed(self):
        script = {"generate_output": "import os; print('goodbye'); os._exit(3)"}
        self.assert_fails([harbour(script=script)], "Ada (Harbour) crashed in generate_output", "goodbye")

    def test_a_hang_is_noticed(self):
        players = [harbour(script={"pre_fill": "while True: pass"})]
        self.assert_fails(players, "Ada (Harbour) hung in pre_fill", flags=("--python_timeout", "5"))

    def test_printing_and_reading_do_not_touch_the_channel(self):
        code = "import os, sys; print('=null'); os.write(1, b'!\\n' * 99999); os.system('echo =1'); sys.stdin.read()"
        self.assertIn("Cave", self.generate(harbour(script={"set_rules": code})).finds())

    def test_a_logged_warning_is_shown_with_its_slot(self):
        script = {"generate_early": "import logging; logging.warning('the tide is out')"}
        self.assertIn("Ada: the tide is out", self.generate(harbour(script=script)).messages)

    def test_a_world_cannot_reach_the_network(self):
        with socket.create_server(("127.0.0.1", 0)) as listener:
            script = {"generate_early": f"import socket; socket.socket().connect({listener.getsockname()})"}
            self.assert_fails([harbour(script=script)], "cannot use the network")

    def test_when_archipelago_disagrees_strict_is_an_error(self):
        self.assert_fails([harbour(script=FICKLE)], 'Ada (Harbour) cannot reach "Tower"')

    def test_when_archipelago_disagrees_its_own_fill_is_used_loudly(self):
        output = self.generate(harbour(script=FICKLE), native(), flags=("--spoiler", "1"))
        self.assertIn("Archipelago's fill was used", output.messages)
        self.assertIn('Ada (Harbour) cannot reach "Tower"', output.messages)
        self.assertEqual([len(table) for table in output.multidata["locations"].values()], [8, 25])

    @unittest.skipIf(sys.platform == "win32", "signals")
    def test_an_interrupted_or_killed_run_leaves_no_process_and_no_file(self):
        code = "import os, time; open('new', 'w').write(str(os.getpid())); os.rename('new', 'pid'); time.sleep(60)"
        for stop in (lambda pid: os.killpg(pid, signal.SIGINT), lambda pid: os.kill(pid, signal.SIGKILL)):
            process = self.start("generate", players=[harbour(script={"generate_output": code})], process_group=0)
            note = self.archipelago / "pid"
            self.wait_until(note.exists)
            stop(process.pid)
            process.communicate()
            self.wait_until(lambda note=note: has_ended(int(note.read_text())))
            self.assertEqual([*self.folder.glob("output/*"), *self.folder.glob("tmp/*")], [])
            note.unlink()

    def wait_until(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.05)

    def test_without_a_python_game_python_is_not_needed(self):
        self.python = "no-such-python"
        self.assertEqual(len(self.generate(native()).multidata["locations"][1]), 25)

    def test_a_missing_python_says_what_to_install(self):
        self.python = "no-such-python"
        self.assert_fails([harbour()], "no-such-python cannot be used", "install Python 3.11")

    def test_an_unsuitable_folder_says_what_to_install(self):
        utils = self.archipelago / "Utils.py"
        utils.write_text(utils.read_text().replace("0.6.7", "0.5.1"))
        self.assert_fails([harbour()], "Archipelago 0.5.1", "source code of Archipelago 0.6.7")
        utils.write_text("import a_library_that_nobody_has")
        self.assert_fails([harbour()], "a_library_that_nobody_has", "ModuleUpdate.py")
        (self.archipelago / "BaseClasses.py").unlink()
        self.assert_fails([harbour()], "no BaseClasses.py", "source code of Archipelago 0.6.7")


def has_ended(pid):
    """An orphan stays listed until something reaps it, which in a container may be never."""
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True, check=False).stdout
    return state.strip()[:1] in ("", "Z")
