"""Jobs for the tests of the queue. A worker imports them, so this file imports little."""

import os
import stat
import time

from bhgof.base.errors import InputError


def process_id(*, progress):
    return os.getpid()


def input_is_a_pipe(*, progress):
    return stat.S_ISFIFO(os.fstat(0).st_mode)


def last_until(path, *, progress):
    while not path.exists():
        progress(1, 2)
        time.sleep(0.01)
    return "ended"


def last_until_held_back(*, progress):
    while True:
        time.sleep(0.11)
        began = time.monotonic()
        progress(1, 2)
        if time.monotonic() - began > 0.4:
            return


def never_listen(*, progress):
    time.sleep(600)


def go_wrong(how, *, progress):
    if how == "die":
        os._exit(1)
    raise (InputError if how == "refuse" else KeyError)("the cause")
