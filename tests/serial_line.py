"""A pseudo-terminal that stands for an instrument, under a name that outlasts an unplugging."""

import os
import time

import pytest


class SerialLine:
    def __init__(self, path):
        self.path = path
        self.plug_in()

    def plug_in(self):
        tty = pytest.importorskip("tty", reason="there are no pseudo-terminals here", exc_type=ImportError)
        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        self.path.symlink_to(os.ttyname(self._far))

    def unplug(self):
        self.path.unlink()
        os.close(self._near)
        os.close(self._far)

    def send(self, *lines, per_second=20):
        for line in lines:
            time.sleep(0.1 if line is lines[0] else 1 / per_second)
            os.write(self._near, line.encode("latin-1"))

    def heard(self):
        return os.read(self._near, 100)


def film(value, unit="um"):
    return f"{value:>8} {unit}   N1    \r\n"


def dew_point(air, rh, steel, unit="C"):
    values = {"Ta": f"{air} {unit}", "Ts": f"{steel} {unit}", "RH": f"{rh} %", "Td": f"9.0 {unit}", "Tw": f"14 {unit}"}
    return "".join(f"\x02{label} {value}\x04" for label, value in (values | {"Ts-Td": f"10.0 {unit}"}).items())
