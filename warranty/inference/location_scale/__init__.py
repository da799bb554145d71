"""The laws ln T = μ + σZ, with the proposals and shortcuts that two parameters allow."""
