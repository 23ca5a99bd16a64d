#include <pthread.h>
#include "support.h"

#define NATIVE(type, name, ...) JNIEXPORT type Java_NativeCalls_##name(JNIEnv *env, jobject self, ##__VA_ARGS__)

static int length(JNIEnv *env, jstring text) { return text == NULL ? -1 : JNI(GetStringLength, text); }

NATIVE(void, nothing) {}
NATIVE(jint, overloaded__I, jint value) { return 1; }
NATIVE(jint, overloaded__Ljava_lang_String_2_3_3J, jstring text, jobject values) { return 2; }
NATIVE(jint, under_1score_00024_000efnner) { return 3; }
JNIEXPORT jint Java_NativeCalls_00024Nested_which(JNIEnv *env, jobject self) { return 4; }

NATIVE(jstring, many, jboolean z, jbyte b, jchar c, jshort s, jint i, jlong j, jfloat f, jdouble d, jobject o, jint i2,
       jdouble d2, jfloat f2, jdouble d3, jfloat f3, jdouble d4, jfloat f4, jdouble d5, jfloat f5, jlong j2, jobject o2,
       jbyte b2) {
    int misaligned = (uintptr_t) __builtin_frame_address(0) % 16;
    return format(env, "%d %d %d %d %d %lld %g %g %d %d %g %g %g %g %g %g %g %g %lld %d %d %d", z, b, c, s, i, j, f, d,
                  length(env, o), i2, d2, f2, d3, f3, d4, f4, d5, f5, j2, length(env, o2), b2, misaligned);
}

NATIVE(jstring, six, jint a, jobject b, jlong c, jint d, jobject e, jint f) {
    int isSelf = JNI(IsInstanceOf, self, JNI(FindClass, "NativeCalls"));
    return format(env, "%d %d %d %lld %d %d %d", isSelf, a, length(env, b), c, d, length(env, e), f);
}

NATIVE(jint, last, jobject a, jobject b, jobject c, jobject d, jobject e, jobject f, jobject g, jobject h) {
    jobject all[] = {a, b, c, d, e, f, g, h};
    jint sum = 0;
    for (int i = 0; i < 8; i++) sum = 31 * sum % 100000 + length(env, all[i]);
    return sum;
}

#define BITS(Type) NATIVE(jlong, as##Type, jlong bits) { return bits; }
BITS(Boolean) BITS(Byte) BITS(Char) BITS(Short) BITS(Int) BITS(Long)
NATIVE(jfloat, half__F, jfloat value) { return value / 2; }
NATIVE(jdouble, half__D, jdouble value) { return value / 2; }
NATIVE(jobject, same, jobject object) { return object; }

NATIVE(void, call, jobject action) { run(env, action); }
NATIVE(jdouble, callLocked, jobject action) { run(env, action); return 2.5; }
NATIVE(jobject, callLockedOn, jobject action) { run(env, action); return self; }

NATIVE(jint, descend, jint depth, jintArray box) {
    jstring mine = format(env, "%d", depth);
    jint before, after;
    JNI(GetIntArrayRegion, box, 0, 1, &before);
    jint sum = JNI(CallStaticIntMethod, self, JNI(GetStaticMethodID, self, "ascend", "(I[I)I"), depth, box);
    JNI(GetIntArrayRegion, box, 0, 1, &after);
    return sum + after - before + length(env, mine);
}

NATIVE(void, forever, jint padding) {
    volatile char *space = __builtin_alloca(padding);
    space[0] = 1;
    jmethodID again = JNI(GetStaticMethodID, self, "again", "(I)V");
    if (again != NULL) JNI(CallStaticVoidMethod, self, again, padding);
}

NATIVE(jlong, stackSum, jint seed, jobject pause) {
    volatile jlong values[1000];
    for (int i = 0; i < 1000; i++) values[i] = (jlong) seed * i;
    run(env, pause);
    jlong sum = 0;
    for (int i = 0; i < 1000; i++) sum += values[i];
    return sum;
}

NATIVE(void, underMutex, jobject action) {
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&mutex);
    run(env, action);
    pthread_mutex_unlock(&mutex);
}

static jint negated(JNIEnv *env, jclass type, jint value) { return -value; }

NATIVE(jint, register, jstring name, jstring descriptor, jint which) {
    JNINativeMethod method = {(char *) JNI(GetStringUTFChars, name, NULL),
                              (char *) JNI(GetStringUTFChars, descriptor, NULL), which ? negated : NULL};
    jint status = JNI(RegisterNatives, self, &method, 1);
    JNI(ReleaseStringUTFChars, name, method.name);
    JNI(ReleaseStringUTFChars, descriptor, method.signature);
    return status;
}

NATIVE(jint, unregister) { return JNI(UnregisterNatives, self); }

static void *stranger(void *argument) {
    JavaVM *vm = argument;
    void *env;
    return (void *) (intptr_t) (10 * (*vm)->GetEnv(vm, &env, JNI_VERSION_1_8) + (*vm)->DetachCurrentThread(vm));
}

/** The functions that came after Java 17, as far as this jni.h has them. */
NATIVE(jstring, newer, jobject thread, jstring text) {
    int isVirtual = -1;
    jlong length = -1;
#ifdef JNI_VERSION_21
    isVirtual = 100 * JNI(IsVirtualThread, thread) + 10 * JNI(IsVirtualThread, text) + JNI(IsVirtualThread, NULL);
#endif
#ifdef JNI_VERSION_24
    length = JNI(GetStringUTFLengthAsLong, text);
#endif
    JavaVM *vm;
    void *found;
    JNI(GetJavaVM, &vm);
    return format(env, "%d %lld %d %d", isVirtual, length, (*vm)->GetEnv(vm, &found, 0x150000),
                  (*vm)->GetEnv(vm, &found, 0x180000));
}

NATIVE(jstring, javaVm) {
    JavaVM *vm;
    void *found, *attached, *unknown, *outside;
    pthread_t thread;
    jint got = JNI(GetJavaVM, &vm);
    jint known = (*vm)->GetEnv(vm, &found, JNI_VERSION_1_6);
    jint refused = (*vm)->GetEnv(vm, &unknown, 0x70000);
    jint again = (*vm)->AttachCurrentThread(vm, &attached, NULL);
    pthread_create(&thread, NULL, stranger, vm);
    pthread_join(thread, &outside);
    return format(env, "%x %d %d %d %d %d %d %d %d", JNI(GetVersion), got, known, found == env, refused, again,
                  attached == env, (*vm)->DetachCurrentThread(vm), (int) (intptr_t) outside);
}
