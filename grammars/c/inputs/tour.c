/* Most forms of C11, and GNU's extensions. GCC compiles this file. */
# 3 "tour.c"
#pragma pack()
__extension__ typedef unsigned long long int size, *sizes[2];
typedef struct node node;
struct __attribute__((packed)) node {
    node *next;
    unsigned size : 3, : 0;
    union { float f; _Complex double z; };
    _Alignas(size) char bytes[sizeof(size) * 2];
    _Static_assert(_Alignof(int) > 0, "int " "aligns");
};
enum colour { RED, GREEN __attribute__((unused)) = RED + 2, };
static _Thread_local _Atomic(int) counter;
int _Atomic volatile flag, (*handler)(int, ...), __attribute__((unused)) spare;
extern int report(const char *__restrict, ...) __asm__("" "printf")
    __attribute__((__nothrow__, __format__(printf, 1, 2)));
_Noreturn void stop(int (size), int values[static const 1], int (*)[*]);
void (*on(int size, void (*)(int)))(int);
;

int old_style(a, b) register int a; char *b; { return a + *b; }

static inline int sum(int count, ...) {
    __builtin_va_list rest;
    __builtin_va_start(rest, count);
    int total = 0;
    for (size i = 0; i < (size)count; ++i) total += __builtin_va_arg(rest, int);
    return total;
}

int main(void) <%
    __label__ done;
    node first = {.next = 0, .bytes = {[0 ... 2] = 'a', [3] = L'\''}}, *at = &first;
    __auto_type pair = (int[]){1, 0x2uL};
    __typeof__(pair) copy = pair;
    typeof(size) wide = __builtin_offsetof(node, bytes[1]) << 1 | 017 & ~0 ^ !at->size;
    double real = 1.e3 + .5f + 0x1.8p-1L + __real__ first.z;
    void *target = &&done;
    switch (_Generic(real, double: 1, default: 0)) {
    case 1 ... 3: wide--; __attribute__((fallthrough));
    default: break;
    }
    do if (copy<:0:>) continue; else wide %= 2, real /= 2; while (0);
    while (wide >= 1 && real != 0 || 0) goto *target;
    __asm__ __volatile__("" : [out] "+r"(wide) : "r"(1) : "memory");
    wide = ({ int twice = sum(1, 2) ?: 1; twice * 2; }); // a statement expression
done:
    return __builtin_types_compatible_p(size, int) ? sizeof wide : sizeof u8"\"";
%>
