#include "support.h"

static int loads;

static jint doubled(JNIEnv *env, jclass type, jint value) { return 2 * value; }

JNIEXPORT void JNI_OnUnload(JavaVM *vm, void *reserved) {
    void *env;
    printf("JNI_OnUnload: %d\n", (*vm)->GetEnv(vm, &env, JNI_VERSION_1_8));
    fflush(stdout);
}

JNIEXPORT jint JNI_OnLoad(JavaVM *vm, void *reserved) {
    JNIEnv *env;
    if ((*vm)->GetEnv(vm, (void **) &env, JNI_VERSION_1_8) != JNI_OK) return JNI_ERR;
    jclass type = JNI(FindClass, "NativeCalls");
    JNINativeMethod method = {"registered", "(I)I", doubled};
    jstring report = format(env, "%d %d %d", ++loads, reserved == NULL, JNI(RegisterNatives, type, &method, 1));
    JNI(SetStaticObjectField, type, JNI(GetStaticFieldID, type, "loaded", "Ljava/lang/String;"), report);
    return JNI_VERSION_10;
}
