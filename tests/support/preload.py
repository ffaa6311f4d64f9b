"""What the fork server of `preloaded.py` loads."""

from importlib import import_module

from app.runtime.garbage_collection import begin_start_up, end_start_up

_MODULES = (
    *("app.cli.main", "app.api.server", "app.dispatch.broker", "app.store.schema", "app.pictures"),
    *("worker.pool", "celery.bin.celery", "celery.apps.worker", "ezdxf"),
)

begin_start_up()
for module in _MODULES:
    import_module(module)
import_module("solver").warm_up()
end_start_up()
