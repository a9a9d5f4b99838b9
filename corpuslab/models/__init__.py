"""N-gram models: counting, estimation, scoring, sampling and storage, the same for every smoother.

h is a context, h' is h without its oldest symbol, w is the next symbol, and V is the size of the
vocabulary. <s> and </s> mark a line's start and end, and <unk> stands for any unknown symbol.
"""
