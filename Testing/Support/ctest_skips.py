"""A plug-in for pytest under CTest, which would otherwise show a suite with skipped tests as passed."""

from typing import Any

SKIPPED = 77


def pytest_sessionfinish(session: Any, exitstatus: int) -> None:
    if exitstatus == 0 and session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped"):
        session.exitstatus = SKIPPED
