import asyncio
import random
from collections import Counter

from app.runtime.turns import Turns


def test_owners_are_served_in_turn_however_many_tasks_each_has():
    async def order():
        turns, started = Turns(1), []

        async def task(owner):
            async with turns.place(owner):
                started.append(owner)
                await asyncio.sleep(0)

        await asyncio.gather(*map(task, "aaaaabbbbbccd"))
        return "".join(started)

    assert asyncio.run(order()) == "abcdabcababab"


def test_no_place_is_lost_or_exceeded_when_tasks_are_cancelled_at_any_moment():
    async def trial(rng):
        turns, inside = Turns(2), Counter()

        async def task(owner):
            async with turns.place(owner):
                inside[owner] += 1
                try:
                    assert (inside.total() <= 3, inside[owner] <= 2) == (True, True)
                    for _ in range(rng.randrange(4)):
                        await asyncio.sleep(0)
                finally:
                    inside[owner] -= 1

        tasks = []
        for _ in range(100):
            tasks.append(asyncio.create_task(task(rng.choice("aabcd"))))
            if rng.random() < 0.5:
                await asyncio.sleep(0)
                rng.choice(tasks[-8:]).cancel()
        await asyncio.wait(tasks, timeout=10)
        assert all(task.cancelled() or task.result() is None for task in tasks)
        async with asyncio.timeout(10), turns.place("a"), turns.place("a"), turns.place("b"):
            assert turns.waiting == 0

    for seed in range(30):
        asyncio.run(trial(random.Random(seed)))
