"""`analyze`: what is found of a model, and how that is put to the owner of its source."""
