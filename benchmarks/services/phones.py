"""A crowd of terminals that report once a second, each on its own connection.

It speaks just enough HTTP, so that the load costs the machine less than it costs the gateway.
"""

import asyncio
import json
import re
import sys
import time


def key_of(number: int) -> str:
    return f"{number:043}"


def fix_at(north_m: float) -> dict:
    return {"lat": 35.0 + north_m / 111_000, "lon": 139.0, "accuracy_m": 5}


class Connection:
    async def open(self, port: int) -> "Connection":
        self._reader, self._writer = await asyncio.open_connection("127.0.0.1", port)
        return self

    def close(self) -> None:
        self._writer.close()

    async def post(self, path: str, key: str, message: dict) -> bytes:
        body = json.dumps(message)
        self._writer.write(
            f"POST /api/v1/{path} HTTP/1.1\r\nHost: box\r\nAuthorization: Bearer {key}\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()
        )
        head = await self._reader.readuntil(b"\r\n\r\n")
        answer = await self._reader.readexactly(int(re.search(rb"content-length: (\d+)", head)[1]))
        if not head.startswith(b"HTTP/1.1 200"):
            raise RuntimeError(answer.decode())
        return answer


async def _crowd(port: int, count: int, lasting_s: float) -> None:
    """Each second it prints the time, and how many reports have been answered."""
    began_s, answered = time.monotonic(), 0

    async def phone(number: int) -> None:
        nonlocal answered
        await asyncio.sleep(number / count)
        connection = await Connection().open(port)
        for second in range(1, int(lasting_s)):
            # Each walks over the crossing again and again, so all are near it or on it.
            fix = fix_at((number + 2 * second) % 200 - 100)
            await connection.post("terminal/position", key_of(number), {"fix": fix})
            answered += 1
            await asyncio.sleep(began_s + number / count + second - time.monotonic())

    phones = asyncio.gather(*map(phone, range(count)))
    while not phones.done():
        await asyncio.wait([phones], timeout=1)
        print(time.monotonic(), answered, flush=True)
    await phones


if __name__ == "__main__":
    asyncio.run(_crowd(int(sys.argv[1]), int(sys.argv[2]), lasting_s=300))
