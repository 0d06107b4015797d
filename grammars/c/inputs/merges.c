/* One text, two meanings: only the declarations in scope tell them apart. */
typedef int T;

int as_type(int a) {
    T * p;        /* declares p */
    return (T)-a; /* a cast */
}

int as_value(int T, int p, int a) {
    T * p;        /* multiplies */
    return (T)-a; /* subtracts */
}
