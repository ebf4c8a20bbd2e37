// The Adler-32 of PyTorch's outputs for a patterned input.
// Written by Utilities/Training/train.py.
813757207U
