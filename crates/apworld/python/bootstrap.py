"""The program that Tombolo gives to `python -c`. It receives the adapter's source, and starts it.

Any Python 3 must be able to parse this, so that an unsuitable one gets as far as saying its version.
"""

import importlib.machinery
import json
import os
import sys


class Adapter:
    """Imports modules from their text."""

    def __init__(self, files: "dict[str, str]") -> None:
        self.files = files

    def find_spec(self, name: str, path: object = None, target: object = None) -> object:
        stem = name.replace(".", "/")
        for file in (stem + ".py", stem + "/__init__.py"):
            if file in self.files:
                is_package = file != stem + ".py"
                return importlib.machinery.ModuleSpec(name, self, origin=file, is_package=is_package)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: object) -> None:
        return None

    def exec_module(self, module: object) -> None:
        file = vars(module)["__spec__"].origin
        vars(module)["__file__"] = file
        exec(compile(self.files[file], file, "exec"), vars(module))

    def get_source(self, name: str) -> "str | None":
        """Lets tracebacks quote the adapter's lines."""
        return self.files.get(name.replace(".", "/") + ".py")


def main() -> None:
    # The channel moves to descriptors of its own, where nothing that a world prints or reads can touch it.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    replies.write(b"\ntombolo python %d.%d\n" % sys.version_info[:2])
    replies.flush()

    sys.meta_path.append(Adapter(json.loads(requests.readline())))  # type: ignore[arg-type]
    from tombolo_adapter.serve import serve

    serve(requests, replies)


main()
