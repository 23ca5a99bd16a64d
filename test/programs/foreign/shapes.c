// The C side of the foreign function API's tests.
#include <errno.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* One aggregate for each way in which System V classifies them. None has padding, so each of its bytes counts. */
typedef struct { char a; } A;
typedef struct { char a[3]; } B;
typedef struct { int a; float b; } C;
typedef struct { float a; } E;
typedef struct { float a[3]; } F;
typedef struct { double a, b; } G;
typedef struct { int64_t a; double b; } H;
typedef struct { double a; int64_t b; } K;
typedef struct { short a[7]; } M;
typedef struct { int64_t a[2]; double b[3]; } N;
typedef union { double a; int64_t b; } O;
typedef union { float a[4]; double b; } Q;
typedef struct { char a[19]; } R;
#define AGGREGATES(X) X(A) X(B) X(C) X(E) X(F) X(G) X(H) X(K) X(M) X(N) X(O) X(Q) X(R)

static uint64_t mix(uint64_t hash, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) hash = 31 * hash + ((const unsigned char *) bytes)[i];
    return hash;
}

/* Takes an argument for each letter. Named arguments would come in the same places. */
uint64_t digest(const char *letters, ...) {
    uint64_t hash = 0;
    va_list list;
    va_start(list, letters);
#define TAKE(letter, Type) if (*letters == letter) { Type value = va_arg(list, Type); hash = mix(hash, &value, sizeof value); }
#define TAKE_AGGREGATE(Type) TAKE(#Type[0], Type)
    for (; *letters != 0; letters++) {
        TAKE('i', int) TAKE('l', int64_t) TAKE('d', double) TAKE('p', void *) AGGREGATES(TAKE_AGGREGATE)
    }
    va_end(list);
    return hash;
}

/* Passes an aggregate on to Java and back, and changes it on each way. */
#define RELAY(Type) \
    Type relay##Type(Type (*callback)(int, Type), Type value) { \
        ((char *) &value)[0] += 1; \
        value = callback(-7, value); \
        ((char *) &value)[sizeof value - 1] ^= 1; \
        return value; \
    }
AGGREGATES(RELAY)

#define MANY bool z, signed char b, unsigned short c, short s, int i, int64_t l, float f0, double d0, float f1, double d1, \
    float f2, double d2, float f3, double d3, float f4, double d4, signed char b2, H h, short s2, int i2, void *p
double many(double (*callback)(MANY), MANY) {
    return callback(!z, b - 1, c + 1, s - 1, i - 1, l - 1, f4, d4, f3, d3, f2, d2, f1, d1, f0, d0, b2, h, s2, i2, p) / 2;
}

/* C may leave anything above a narrow value. */
int64_t dirty(void) { return 0x123456789abcff00; }
int64_t passDirty(int64_t (*callback)(int64_t, int64_t)) { return callback(0x7fffffff00000002, 0x7fffffff000000ff); }

/* A function that returns a structure in memory also returns the address of that memory. */
bool returnsAddress(void *(*callback)(N *)) { N room; return callback(&room) == &room; }

#ifdef _WIN32
/* Java captures the errno of the Universal C Runtime, which is not the runtime that MinGW links. */
__declspec(dllimport) void *GetModuleHandleA(const char *name);
__declspec(dllimport) void *GetProcAddress(void *module, const char *name);
static void setErrno(int error) { ((int (*)(int)) GetProcAddress(GetModuleHandleA("ucrtbase"), "_set_errno"))(error); }
#else
static void setErrno(int error) { errno = error; }
#endif

int64_t failWith(int error) { setErrno(error); return -1; }
H failWithPair(int error) { setErrno(error); return (H) {error, 0.5}; }

void addArrays(int64_t count, int64_t a, int64_t b, int64_t c, int64_t d, int *to, const int *from) {
    for (int64_t i = 0; i < count; i++) to[i] += from[i] + a + b + c + d;
}

int64_t apply(int64_t (*callback)(int64_t), int64_t value) { return callback(value) + 1; }
float applyFloat(float (*callback)(float), float value) { return 2 * callback(value); }

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
int64_t applyLocked(int64_t (*callback)(int64_t), int64_t value) {
    pthread_mutex_lock(&mutex);
    value = callback(value);
    pthread_mutex_unlock(&mutex);
    return value;
}

void applyOnThread(void *(*callback)(void *)) {
    pthread_t thread;
    pthread_create(&thread, NULL, callback, NULL);
    pthread_join(thread, NULL);
}

static int64_t (*farewell)(int64_t);
void applyAtUnload(int64_t (*callback)(int64_t)) { farewell = callback; }
__attribute__((destructor)) static void unload(void) { if (farewell != NULL) farewell(0); }

int variable = 42;
