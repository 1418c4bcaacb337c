include('./loop.p').
