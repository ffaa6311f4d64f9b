"""Starting the server's own processes: its helpers and its embedded workers."""

from app.children.child import Child, Program
from app.children.launcher import Launcher

__all__ = ["Child", "Launcher", "Program"]
