//! Schemes for locally decodable index codes, and the planner that mixes them.
