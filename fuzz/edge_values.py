"""A mutator for AFL++ that puts an awkward value in the place of a whole number, word or string.

AFL++'s own mutations change bytes, and seldom leave a document well-formed enough for its values to be read.
"""

import random
import re

NUMBERS = b"""0 -0 -1 1 2 90 -90 91 180 -180 255 256 360 65535 65536 2147483647 2147483648 -2147483648 4294967295 4294967296
    9999999999 99999999999999 9223372036854775807 -9223372036854775808 99999999999999999999999 0.0000001 1e-320 1e18 1e308 -1e308
    1e999 NaN Infinity 0001 9999""".split()
WORDS = rb"""null true [] {} [[]] [null] "" " ' \ < > [ ] ( ; , : = @ * % %00 %0d%0a %ff &#0; &#xD800; &#13; \u0000 \ud800 \n
    0001-01-01T00:00:00+14:00 0001-01-01T00:00:00Z 9999-12-31T23:59:59-14:00 9999-12-31T23:59:59Z 10675199.02:48:05
    [::1] sip: tel: urn: cid: http://""".split()
WORDS += [b"", b" ", b"\0", b"\r", b"\n", b"\xff", b"a" * 300]
WORDS += [letter.encode() for letter in "٣３İß\u2028\uffff\u00a0😀"]

NUMBER = re.compile(rb"-?[0-9]+(?:\.[0-9]+)?")
TOKENS = [
    re.compile(pattern)
    for pattern in (
        rb"[\w.+-]+",
        rb'(?<=")[^"\s][^"]*(?=")',
        rb'"[^"]*"|\[[^][]*\]|\{[^{}]*\}',
        rb"(?<=>)[^<]+|<[^/<>]+>[^<]*</[^<>]+>",
        rb"[^,;=\r\n]+",
        rb".*\n",
    )
]


def init(seed):
    random.seed(seed)


def deinit():
    pass


def fuzz(data, other, most):
    data = bytes(data)
    for _ in range(random.choice((1, 1, 2, 4))):
        pattern = NUMBER if random.random() < 0.4 else random.choice(TOKENS)
        if found := list(pattern.finditer(data)):
            token = random.choice(found)
            kin = pattern.findall(bytes(other or data)) or WORDS
            others = [NUMBERS] if pattern is NUMBER else [WORDS, WORDS, [token[0] * 2]]
            values = random.choice([NUMBERS, kin, *others])
            data = data[: token.start()] + random.choice(values) + data[token.end() :]
    return bytearray(data[:most] or b"\0")
