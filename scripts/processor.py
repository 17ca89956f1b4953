"""Names this machine's processor, for the reports of measurements."""
import json
import os
import platform
import subprocess

DETAILS = {"CPU family": "family", "Model": "model", "L1d cache": "L1", "L2 cache": "L2"}


def _output(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, env={**os.environ, "LC_ALL": "C"}).stdout
    except FileNotFoundError:
        return ""


def description() -> str:
    """Returns the name. A virtual machine often gives only a brand, so the model's numbers and its caches follow."""
    listed = json.loads(_output("lscpu", "--json") or "{}").get("lscpu", [])
    facts = {entry["field"].removesuffix(":"): entry["data"] for entry in listed}
    name = (facts.get("Model name") or _output("sysctl", "-n", "machdep.cpu.brand_string").strip()
            or platform.machine())
    details = [f"{label} {facts[field]}" for field, label in DETAILS.items() if field in facts]
    return ", ".join([name, f"{os.cpu_count()} cores", *details])


if __name__ == "__main__":
    print(description())
