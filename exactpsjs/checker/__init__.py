"""The trusted core. It uses the standard library only, no floats, and imports nothing outside itself.

docs/certificates.md specifies the format, and docs/soundness.md proves each rule.
"""
