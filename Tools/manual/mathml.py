"""A hook of MkDocs that turns the manual's TeX into MathML, which browsers draw without scripts."""

import html
import logging
import re
import unicodedata
from typing import Any

from latex2mathml.converter import convert

_log = logging.getLogger("mkdocs.hooks.mathml")
_FORMULA = re.compile(
    r'<(span|div) class="arithmatex">\s*\\[(\[](.*?)\\[)\]]\s*</\1>([.,;:)]*)', re.DOTALL
)
_CODE = re.compile(r"<code.*?</code>", re.DOTALL)
_BOLD = re.compile(r'<mi mathvariant="(bold|bold-italic)">([^<]+)</mi>')
_BAR_OR_SLASH = re.compile(r'<mo(?: stretchy="false")?>(&#x0007C;|&#x02016;|&#x0002F;)</mo>')
_FUNCTION = re.compile(r"<mi>(ln|log|exp|sinh?|cosh?|tanh?|cot)</mi>")


def _bold_letter(match: re.Match[str]) -> str:
    """Chromium ignores `mathvariant`, and needs Unicode's own bold letters."""
    name = re.sub(r"^(LATIN|GREEK) |LETTER ", "", unicodedata.name(html.unescape(match[2])))
    style = match[1].upper().replace("-", " ")
    return f"<mi>{unicodedata.lookup(f'MATHEMATICAL {style} {name}')}</mi>"


def _spaced_as_in_tex(mathml: str) -> str:
    mathml = _BAR_OR_SLASH.sub(r'<mo stretchy="false" lspace="0" rspace="0">\1</mo>', mathml)
    mathml = mathml.replace("<mi>&#x000B1;</mi>", "<mo>±</mo>")
    return _FUNCTION.sub(r'<mo lspace="0.1em" rspace="0.15em">\1</mo>', mathml)


def _mathml(tex: str, *, block: bool) -> str:
    # The converter knows `aligned` as `align*`, and leaves a single \mathrm letter italic.
    tex = re.sub(r"\\mathrm(?=\{\w\})", r"\\text", tex.replace("{aligned}", "{align*}"))
    mathml = convert(tex, display="block" if block else "inline")
    if unknown := re.search(r"\\[a-zA-Z]+", mathml):
        raise ValueError(f"{unknown[0]} is not known")
    return _spaced_as_in_tex(_BOLD.sub(_bold_letter, mathml))


def on_page_content(text: str, page: Any, **_: Any) -> str:
    def typeset(match: re.Match[str]) -> str:
        tag, tex, punctuation = match[1], html.unescape(match[2]), match[3]
        try:
            return f'<{tag} class="formula">{_mathml(tex, block=tag == "div")}{punctuation}</{tag}>'
        except Exception as error:  # the converter's errors have no common base
            _log.warning("%s: cannot typeset %s: %r", page.file.src_uri, tex, error)
            return match[0]

    text = _FORMULA.sub(typeset, text)
    if stray := re.search(r".{0,40}\$.{0,40}", _CODE.sub("", text)):
        _log.warning("%s: a $ starts no formula in: %s", page.file.src_uri, stray[0])
    return text
