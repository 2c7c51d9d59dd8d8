"""Whether every library that the installed programs ask for is there.

Running them under Wine cannot tell, since Wine has its own copies of Visual C++'s libraries, which Windows has not.
"""

import re
import subprocess
from pathlib import Path

from windows.wine import MINGW

_OF_WINDOWS_10 = re.compile(
    r"api-ms-win-.*|(advapi32|bcrypt|bcryptprimitives|cabinet|comctl32|crypt32|d3d11|d3dcompiler_47|dwrite|dxgi"
    r"|gdi32|iphlpapi|kernel32|msi|msvcrt|ntdll|ole32|oleaut32|propsys|psapi|rpcrt4|secur32|shell32|shlwapi|user32"
    r"|userenv|usp10|version|winmm|wldap32|ws2_32)\.dll"
)


def missing_libraries(folder: Path) -> set[str]:
    programs = [path for path in folder.rglob("*") if path.suffix in (".exe", ".dll", ".pyd")]
    headers = subprocess.run([f"{MINGW}-objdump", "-p", *programs], check=True, capture_output=True).stdout
    wanted = {name.decode().lower() for name in re.findall(rb"DLL Name: (\S+)", headers)}
    present = {path.name.lower() for path in programs}
    return {name for name in wanted - present if not _OF_WINDOWS_10.fullmatch(name)}
