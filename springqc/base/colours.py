"""The colour that a group's name stands for, in English, German or Hindi, and the ink that is readable on it."""

import re
import unicodedata
from typing import NamedTuple

#: Hindi is there in Devanagari and as it is typed in Latin letters.
_NAMES = {
    "#ffd500": "yellow gelb पीला पीली पीले peela pila peeli",
    "#0b4fd0": "blue blau नीला नीली नीले neela nila neeli",
    "#00a33c": "green grün gruen हरा हरी हरे hara hari",
    "#dd1111": "red rot लाल lal laal",
    "#ffffff": "white weiß सफ़ेद सफेद safed",
    "#000000": "black schwarz काला काली काले kala kaala kali",
    "#ff8800": "orange नारंगी केसरिया narangi kesariya",
    "#74421a": "brown braun भूरा भूरी bhura bhoora",
    "#9a9a9a": "grey gray grau स्लेटी धूसर sleti",
    "#7326b8": "purple violet violett lila बैंगनी baingani",
    "#ff9ec4": "pink rosa गुलाबी gulabi",
    "#35d0d6": "cyan turquoise türkis tuerkis फ़िरोज़ी फिरोजी firozi",
    "#d4af37": "gold golden सुनहरा sunahra",
    "#cfd2d6": "silver silber चाँदी चांदी chandi",
}
_BLACK = "#000000"
_WHITE = "#ffffff"
#: Above this relative luminance, black has a higher contrast than white by the formula of WCAG 2.
_LIGHT = 0.179
#: German joins these to the colour's name.
_SHADE = re.compile(r"^(hell|dunkel)")


class Paint(NamedTuple):
    """A group's name as it is shown."""

    name: str
    background: str
    ink: str


def _folded(text: str) -> str:
    return unicodedata.normalize("NFC", text.casefold())


_BY_WORD = {_folded(word): colour for colour, words in _NAMES.items() for word in words.split()}


def paint(name: str) -> Paint:
    """Give a name the one colour that it names. Any other gets black on a pale slate, which is no paint's colour.

    >>> paint("Dunkelblau").ink, paint("पीला 2").background, paint("red-white") == paint("A")._replace(name="red-white")
    ('#ffffff', '#ffd500', True)
    """
    words = re.split(r"[\s\d_/,.:()-]+", _folded(name))
    named = {_BY_WORD.get(_SHADE.sub("", word)) for word in words}
    colours = [colour for colour in named if colour]
    background = colours[0] if len(colours) == 1 else "#e8edf2"
    return Paint(name, background, _BLACK if _luminance(background) > _LIGHT else _WHITE)


def _luminance(colour: str) -> float:
    shares = (byte / 255 for byte in bytes.fromhex(colour[1:]))
    red, green, blue = (x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in shares)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)
