// Takes libcurl's place where CFITSIO is linked statically, as in the wheel. machosim gives CFITSIO
// nothing but memory, so these are never asked to fetch, and they spare the wheel 25 libraries.
namespace {
constexpr int kUnsupportedProtocol = 1;  // CURLE_UNSUPPORTED_PROTOCOL
}

extern "C" {
int curl_global_init(long /*flags*/) { return 0; }
void curl_global_cleanup() {}
void* curl_easy_init() { return nullptr; }
int curl_easy_setopt(void* /*handle*/, int /*option*/, ...) { return kUnsupportedProtocol; }
int curl_easy_perform(void* /*handle*/) { return kUnsupportedProtocol; }
void curl_easy_cleanup(void* /*handle*/) {}
}
