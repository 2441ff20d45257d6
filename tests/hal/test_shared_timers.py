import asyncio
from time import monotonic

from hal.shared_timers import SharedTimers


def after(set_up):
    """What was called, and what the loop was told had gone wrong."""
    called, errors = [], []

    async def run():
        asyncio.get_running_loop().set_exception_handler(lambda _, told: errors.append(told))
        timers, due_at, done = SharedTimers(), monotonic() + 0.01, asyncio.Event()
        set_up(timers, due_at, called)
        timers.set(due_at + 0.01, done.set)
        await done.wait()
        await asyncio.sleep(0.01)

    asyncio.run(run())
    return called, errors


def test_each_is_called_once_and_not_before_its_time():
    def set_up(timers, due_at, called):
        def note():
            called.append(monotonic() >= due_at - 1e-6)

        for callback in (note, note, lambda: called.append("other")):
            timers.set(due_at, callback)

    assert after(set_up) == ([True, "other"], [])


def test_one_that_is_cancelled_is_not_called_even_if_its_moment_has_begun():
    def set_up(timers, due_at, called):
        first, second, third = (lambda n=n: called.append(n) for n in (1, 2, 3))
        for callback in (first, lambda: timers.cancel(due_at, second), second, third):
            timers.set(due_at, callback)
        timers.cancel(due_at, first)
        timers.cancel(due_at + 1, third)

    assert after(set_up) == ([3], [])


def test_one_that_raises_is_reported_and_stops_no_other():
    def set_up(timers, due_at, called):
        timers.set(due_at, lambda: 1 / 0)
        timers.set(due_at, lambda: called.append("other"))

    called, (error,) = after(set_up)
    assert (called, type(error["exception"])) == (["other"], ZeroDivisionError)


def test_one_that_sets_itself_again_lets_the_loop_turn():
    def set_up(timers, due_at, called):
        def again():
            called.append("timer")
            asyncio.get_running_loop().call_soon(called.append, "loop")
            if called.count("timer") < 2:
                timers.set(due_at, again)

        timers.set(due_at, again)

    assert after(set_up) == (["timer", "loop"] * 2, [])
