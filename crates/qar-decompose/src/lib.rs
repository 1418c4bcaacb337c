//! Query decomposition: Split, Sep, GYO, closed top-variable sets and T-Trans.
