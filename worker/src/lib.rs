//! The thread pool of seedcount and its link to a coordinator.
