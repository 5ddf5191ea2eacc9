//! Block sorting: the suffix array, the transform and move-to-front. Nothing here knows of any method.
