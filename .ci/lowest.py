"""Print pip constraints that hold each dependency at the lowest version that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
for requirement in project["dependencies"] + [each for name in extras if name != "test" for each in extras[name]]:
    versions, separator, marker = requirement.partition(";")
    if bound := re.match(r"([\w.-]+)(?:\[.*\])?>=([\w.]+)", versions):
        print(f"{bound[1]}=={bound[2]}{separator}{marker}")
