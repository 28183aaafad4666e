"""Expected errors of new designs, learnt from a pool that has been sequenced."""
