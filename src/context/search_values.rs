//! The tuning values of search and the portfolio.

use super::tuning::section;

section! { SearchTuning {
}}

section! { PortfolioTuning {
}}
