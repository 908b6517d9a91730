import pickle

from satcov.caching import Cache


def test_a_scan_too_large_to_keep_still_finds_its_first_pieces():
    cache, made = Cache(5, len), []

    def make(key):
        made.append(key)
        return "xx"

    for key in [*range(4), *range(4)]:
        assert cache.get(key, lambda key=key: make(key)) == "xx"
    assert made == [0, 1, 2, 3, 1, 2, 3]


def test_a_value_beyond_the_capacity_evicts_nothing_and_a_pickled_cache_is_empty():
    cache = Cache(5, len)
    cache.get("small", lambda: "kept")
    cache.get("large", lambda: "too large")
    assert cache.get("small", lambda: "new") == "kept"
    assert cache.get("large", lambda: "new") == "new"
    assert pickle.loads(pickle.dumps(cache)).get("large", lambda: "fresh") == "fresh"
