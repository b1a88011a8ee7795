//! Many generators and seeds.
