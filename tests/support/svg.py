"""Reads back what a picture drew."""

import re
from xml.etree import ElementTree

import numpy as np


def words(svg):
    return [text.strip() for text in ElementTree.fromstring(svg).itertext()]


def drawn(svg, name):
    """The points of the curve with this id, on the paper, where y points down."""
    path = ElementTree.fromstring(svg).find(f".//*[@id='{name}']/{{*}}path")
    return None if path is None else np.array(re.findall(r"-?[\d.]+", path.get("d")), float).reshape(-1, 2)


def drawn_marks(svg, name):
    marks = ElementTree.fromstring(svg).findall(f".//*[@id='{name}']//{{*}}use")
    return np.array([[mark.get("x"), mark.get("y")] for mark in marks], float)
