"""A day in a greenhouse, as a tool: it writes one term a line, and reads one term a line."""
import signal
import sys
import time

signal.signal(signal.SIGINT, signal.SIG_DFL)


def raise_event(details: str) -> list[str]:
    """Returns what the bus asks for before it acknowledges the event."""
    print(f"event(climate,{details})", flush=True)
    requests = []
    for line in sys.stdin:
        if line.startswith("ack-event("):
            return requests
        requests.append(line.strip())
    sys.exit()


degrees = 16
for hour in range(7, 19):
    is_open = "do(climate,vent(open))" in raise_event(f"hour({hour}),{degrees}")
    degrees += (3 if hour < 15 else 0) - (5 if is_open else 0)
    time.sleep(0.2)
raise_event("night")
