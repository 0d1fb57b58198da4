import pickle

__version__ = "0.6.7"
restricted_dumps, restricted_loads = pickle.dumps, pickle.loads


def tuplize_version(text):
    return tuple(map(int, text.split(".")))


version_tuple = tuplize_version(__version__)
