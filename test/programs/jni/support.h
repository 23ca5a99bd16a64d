#include <jni.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define JNI(function, ...) (*env)->function(env __VA_OPT__(, ) __VA_ARGS__)

/* Applies X to each primitive type's name in JNI's functions, its C type and its descriptor. */
#define PRIMITIVES(X) \
    X(Boolean, jboolean, "Z") X(Byte, jbyte, "B") X(Char, jchar, "C") X(Short, jshort, "S") \
    X(Int, jint, "I") X(Long, jlong, "J") X(Float, jfloat, "F") X(Double, jdouble, "D")

static inline jstring format(JNIEnv *env, const char *pattern, ...) {
    char text[2048];
    va_list list;
    va_start(list, pattern);
    vsnprintf(text, sizeof text, pattern, list);
    va_end(list);
    return JNI(NewStringUTF, text);
}

static inline void run(JNIEnv *env, jobject runnable) {
    jclass type = JNI(FindClass, "java/lang/Runnable");
    JNI(CallVoidMethod, runnable, JNI(GetMethodID, type, "run", "()V"));
    JNI(DeleteLocalRef, type);
}
