"""A local worker process: reads a step's id on each line of its input, and answers when it has ended."""

import os
import queue
import signal
import threading

import django


def main() -> None:
    # Solvers print from C, so the conversation moves to descriptors that they do not know.
    requests, answers = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    step_ids: queue.SimpleQueue[int] = queue.SimpleQueue()

    def listen() -> None:
        for line in requests:
            step_ids.put(int(line))
        os._exit(0)  # the parent is gone

    threading.Thread(target=listen, daemon=True).start()
    django.setup()

    from django.db import InterfaceError, OperationalError, connection

    from assetmaint.jobs.tasks import work_step

    while True:
        print("ready", file=answers, flush=True)
        try:
            work_step(step_ids.get())
        except (OperationalError, InterfaceError):
            connection.close()  # that frees the step's lock, so the parent finds it and tries again


if __name__ == "__main__":
    main()
