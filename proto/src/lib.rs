//! The gRPC protocol of seedcount.
