#include <jni.h>

static jfieldID field;
static jmethodID twice;

JNIEXPORT jint JNI_OnLoad(JavaVM *vm, void *reserved) {
    JNIEnv *env;
    (*vm)->GetEnv(vm, (void **) &env, JNI_VERSION_1_8);
    jclass type = (*env)->FindClass(env, "Natives");
    field = (*env)->GetFieldID(env, type, "field", "I");
    twice = (*env)->GetMethodID(env, type, "twice", "(I)I");
    return JNI_VERSION_1_8;
}

JNIEXPORT void Java_Natives_empty(JNIEnv *env, jclass type) {}

JNIEXPORT jlong Java_Natives_mix(JNIEnv *env, jobject self, jint a, jlong b, jdouble c, jobject d) {
    return a + b + (jlong) c + (d != NULL);
}

JNIEXPORT jint Java_Natives_readField(JNIEnv *env, jobject self) { return (*env)->GetIntField(env, self, field); }

JNIEXPORT jint Java_Natives_first(JNIEnv *env, jclass type, jintArray array) {
    jint *values = (*env)->GetPrimitiveArrayCritical(env, array, NULL);
    jint first = values[0];
    (*env)->ReleasePrimitiveArrayCritical(env, array, values, JNI_ABORT);
    return first;
}

JNIEXPORT jstring Java_Natives_greeting(JNIEnv *env, jclass type) { return (*env)->NewStringUTF(env, "Hello from C"); }

JNIEXPORT jint Java_Natives_callBack(JNIEnv *env, jobject self, jint value) {
    return (*env)->CallIntMethod(env, self, twice, value);
}
