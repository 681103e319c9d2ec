"""BNF, `<a> ::= 3 <a> "x" | y`, and the same with arrows and no numbers, `A -> A x | y`."""

import re

from ...errors import ExactPSJSError, shorten
from .bnf_signs import rule_signs
from .bnf_syntax import Rule, Token, parse, spelling_of, text_of
from .rules import EMPTY_SPELLINGS, NO_WORD, Grammar, Sign, Spelling, Symbols
from .sheet import Sheet
from .signs import weight_as_word
from .weights import NO_NUMBER, NUMBER

_LEFT = r'(<[^<>]++>|(?!#|//)[^\s|"]{1,200}?)\s*'
_DEFINITION, _ARROW, _OTHER_DEFINITION = f"{_LEFT}::=", f"{_LEFT}(?:-+>|[→⟶])", r"(<[^<>]+>)\s*(?::[:=]?|=)"
_ARITHMETIC = tuple("*+-/^=<>.,)%")


def read(sheet: Sheet, grammar: Grammar) -> None:
    rules = parse(sheet, grammar, _DEFINITION if "::=" in sheet.text else _OTHER_DEFINITION)
    _add(rules, sheet, grammar, _has_weights(rules, sheet, grammar))


def read_arrows(sheet: Sheet, grammar: Grammar) -> None:
    rules = parse(sheet, grammar, _ARROW)
    for rule in rules:
        lone = {tokens[0].text for tokens in rule.alternatives if len(tokens) == 1}
        ends = [
            (tokens[at], tokens[near])
            for tokens in rule.alternatives
            if len(tokens) > 1
            for at, near in ((0, 1), (-1, -2))
        ]
        numerals = [
            token for token, near in ends if _is_numeral(token) and not near.text.startswith(_ARITHMETIC)
        ]
        if "0" not in {*lone, *(token.text for token in numerals)}:
            strays = (token for token in numerals if token.text not in lone and token.text != "1")
            grammar.signs += [
                Sign(weight_as_word(token.text), sheet, token.line, token.text) for token in strays
            ]
    _add(rules, sheet, grammar, has_weights=False)


def _is_numeral(token: Token) -> bool:
    return token.kind == "bare" and token.text[0] not in "+-−" and NUMBER.fullmatch(token.text) is not None


def _is_led(tokens: list[Token]) -> bool:
    """Whether a numeral stands before the alternative, as a weight would."""
    return len(tokens) > 1 and _is_numeral(tokens[0]) and tokens[1].is_spaced


def _quotes_words(rules: list[Rule]) -> bool:
    tokens = [token for rule in rules for tokens in rule.alternatives for token in tokens]
    has_bare_word = any(token.kind == "bare" and re.search(r"[^\W\d]", token.text) for token in tokens)
    return not has_bare_word and any(token.kind == "quoted" and len(token.text) > 2 for token in tokens)


def _has_weights(rules: list[Rule], sheet: Sheet, grammar: Grammar) -> bool:
    """Whether the numerals before alternatives are weights. Any other numeral is a word."""
    led = [(rule, tokens) for rule in rules for tokens in rule.alternatives if _is_led(tokens)]
    if not led:
        return False
    numerals = sum(_is_numeral(token) for rule in rules for tokens in rule.alternatives for token in tokens)
    has_zero = any(tokens[0].text == "0" for _, tokens in led)
    is_quoted = _quotes_words(rules)
    are_all_led = all(all(map(_is_led, rule.alternatives)) and len(rule.alternatives) > 1 for rule, _ in led)
    if numerals == len(led) and (is_quoted or (not has_zero and (are_all_led or grammar.sums == "rescale"))):
        return True
    if not is_quoted and (has_zero or all(_is_operand(tokens, rule) for rule, tokens in led)):
        return False
    first = led[0][1][0]
    message = f"{shorten(first.text)} may be a weight or a word; put the words in quotes"
    grammar.signs.append(Sign(message, sheet, first.line, text_of(led[0][1])))
    return True


def _is_operand(tokens: list[Token], rule: Rule) -> bool:
    """As in `2 * <e>` and in `7 <digits> | 7`."""
    is_also_alone = any(len(other) == 1 and other[0].text == tokens[0].text for other in rule.alternatives)
    return is_also_alone or (tokens[1].kind == "bare" and tokens[1].text.startswith(_ARITHMETIC))


def _add(rules: list[Rule], sheet: Sheet, grammar: Grammar, has_weights: bool) -> None:
    lefts = {rule.left for rule in rules}
    grammar.marks_words = not grammar.has_lexicon and all(re.fullmatch("<.+>", left) for left in lefts)
    grammar.weighted |= has_weights
    is_quoted = _quotes_words(rules)
    for left, line, alternatives in rules:
        name, rights = left[1:-1] if grammar.marks_words else left, []
        for tokens in alternatives:
            is_led = has_weights and _is_led(tokens)
            try:
                weight = grammar.weights[tokens[0].text] if is_led else NO_NUMBER
            except ExactPSJSError as error:
                raise sheet.located(error, tokens[0].line) from None
            rights.append(tokens[is_led:])
            words = _stretches(rights[-1])
            grammar.add(name, _symbols(words, lefts, grammar), weight, sheet, line)
            grammar.spellings.append(Spelling(name, spelling_of(words)))
        grammar.signs += rule_signs(Rule(left, line, rights), lefts, is_quoted, sheet)


def _stretches(tokens: list[Token]) -> list[Token]:
    """The tokens, with bare text such as `i++;` in one piece."""
    joined: list[Token] = []
    for token in tokens:
        if joined and not token.is_spaced and token.kind == joined[-1].kind == "bare":
            joined[-1] = joined[-1]._replace(text=joined[-1].text + token.text)
        else:
            joined.append(token)
    return joined


def _symbols(tokens: list[Token], lefts: set[str], grammar: Grammar) -> Symbols:
    symbols = []
    for kind, text, *_ in tokens:
        if kind == "quoted":
            symbols.append(grammar.word(text[1:-1]))
        elif not grammar.marks_words or text in lefts:
            symbols.append(text[1:-1] if grammar.marks_words else text)
        elif len(tokens) == 1 and text in EMPTY_SPELLINGS:
            symbols.append(NO_WORD if text[1:-1] in lefts or f"<{text}>" in lefts else text)
        else:
            symbols.append(text[1:-1] if kind == "name" else grammar.word(text))
    return tuple(symbol for symbol in symbols if symbol != NO_WORD)
