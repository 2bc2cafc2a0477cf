"""Mechanisms that the tests of several formats share."""

from kb.model.mechanism import Mechanism

EVERYTHING = Mechanism.from_dict(
    {
        "name": "всё, что есть",
        "units": "in",
        "ground": "0",
        "gravity": [0, -9.81],
        "about": {
            "title": {"en": "All", "ru": "Всё"},
            "description": 'Two lines,\nwith "quotes"; and, commas, too',
            "functions": ["lift", "turn over"],
            "mobility": 0,
        },
        "joints": {
            "A": {
                "type": "revolute",
                "links": ["0", "=1+1", "link 3"],
                "at": [0.1 + 0.2, 1.234],
                "driven": True,
            },
            "Б": {
                "type": "prismatic",
                "links": ["=1+1", "a, b"],
                "at": [-1, 2],
                "axis": [-1, 0.5],
                "stroke": 4,
                "limits": [-1.5, 4],
                "drawn_position": 0.25,
                "actuators": [{"name": 'ram, "left"', "number": 1, "gear": [50], "controls": [-1, 1]}],
            },
            "-C": {"type": "helical", "links": ["a, b", "0"], "at": [1, 2, 3], "pitch": -2.5, "rate": 2},
            "D": {"type": "universal", "links": ["link 3", "'@x"], "at": [5, 5], "axis2": [1, 0, 0]},
            "E": {
                "type": "cam",
                "links": ["'@x", "0"],
                "at": [7, 1e-7],
                "normal": [0, 1],
                "crowned": True,
                "centres": [[7, -2], "flat"],
                "profile": [[7, 0], [5, -2], [7, -4], [9, -2]],
            },
        },
        "couplings": {
            "tie": {"type": "rack", "joints": ["Б", "-C"], "ratio": -0.5},
            "sum": {"joints": ["Б", "-C"], "weights": [1, 2.5]},
        },
        "points": {"P": {"link": "link 3", "at": [1, 1], "rpy": [0, 90, 0]}},
        "lengths": {"A-D": 6.125},
        "bodies": {
            "link 3": {"mass": 2, "inertia": [1, 2, 3], "centre": [1, 1]},
            "0": {"inertia": 5e-5, "origin": [0, 1], "rpy": [10, -20, 0]},
        },
        "loads": {
            "press": {"link": "link 3", "point": "P", "force": [0, -200]},
            "brake": {"link": "=1+1", "torque": -3},
        },
    }
)
