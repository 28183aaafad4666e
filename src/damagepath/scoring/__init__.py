"""Expected errors and loss of new designs, learnt from a pool that has been sequenced."""
