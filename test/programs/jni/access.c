#include "support.h"

JNIEXPORT jint Java_NativeAccess_length(JNIEnv *env, jclass type, jstring text) { return JNI(GetStringLength, text); }
