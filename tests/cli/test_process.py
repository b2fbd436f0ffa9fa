"""What only a real process shows: pipes, signals and imports."""

import os
import signal
import subprocess
import sys

COMMAND = [sys.executable, "-m", "gt_lcc"]


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=200)


def test_a_closed_pipe_keeps_the_status_and_says_nothing():
    reading, writing = os.pipe()
    os.close(reading)
    line = [*COMMAND, "check", "karate", "--inputs", "0", "--max-chain", "1"]
    done = subprocess.run(line, stdout=writing, stderr=subprocess.PIPE, text=True, timeout=200)
    os.close(writing)
    assert done.returncode == 1 and "Error" not in done.stderr


def test_ctrl_c(tmp_path):
    os.mkfifo(tmp_path / "slow.txt")
    with subprocess.Popen(
        [*COMMAND, "solve", tmp_path / "slow.txt", "--max-chain", "1", "-o", tmp_path / "out.csv"],
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background ignores the signal, and a child would inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        with open(tmp_path / "slow.txt", "w"):  # This returns once the command is reading.
            process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=200)[1] == "gt-lcc: interrupted\n"
    assert process.returncode == 130 and os.listdir(tmp_path) == ["slow.txt"]


def test_slow_libraries_are_imported_only_when_needed():
    done = python("import sys, gt_lcc.cli; print(*sys.modules)")
    loaded = set(done.stdout.split())
    assert "gt_lcc.cli" in loaded
    assert not loaded & {"graph_tool.draw", "matplotlib", "pandas", "mip", "highspy", "cairo"}


def test_importing_without_graph_tool_explains_how_to_get_it():
    done = python("import sys; sys.modules['graph_tool'] = None; import gt_lcc")
    assert "conda install -c conda-forge graph-tool" in done.stderr
