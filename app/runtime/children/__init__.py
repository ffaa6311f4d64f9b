"""Starting the server's own processes: its helpers and its embedded workers."""

from app.runtime.children.child import Child, Program, describe_exit
from app.runtime.children.launcher import Launcher

__all__ = ["Child", "Launcher", "Program", "describe_exit"]
