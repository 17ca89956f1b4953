// FFTW's functions for wisdom, in one precision.
//
// They differ only in where the text comes from or goes to. If a real FFTW is loaded too, they keep
// its wisdom and ours in step, since the program takes the two libraries for one.

#pragma once

#include <cstdio>
#include <cstdlib>
#include <string>
#include <type_traits>

#include "fftw/precision-inl.h"

namespace {

// Adds the wisdom of a real FFTW to ours, before an export. Even if that FFTW has no plans, it is
// the only source of the header that it will accept.
void ImportFromRealFftw() {
  void* const function = FunctionOfAnyFftw(QFT_NAME_OF(FFTW(export_wisdom_to_string)));
  if (function == nullptr) return;
  char* const text = reinterpret_cast<char* (*)()>(function)();
  if (text != nullptr) KeptWisdom().Import(TextReader(text), Precedence::kUnchanged);
  std::free(text);
}

std::string ExportedText() {
  ImportFromRealFftw();
  return KeptWisdom().Export();
}

// Passes newly imported wisdom on to a real FFTW, and gives the result in FFTW's form.
int FinishImport(bool success) {
  if (success) QFT_TELL_FFTW(import_wisdom_from_string, KeptWisdom().Export().c_str());
  return success ? 1 : 0;
}

}  // namespace

void FFTW(forget_wisdom)() {
  QFT_TELL_FFTW(forget_wisdom);
  KeptWisdom().Forget();
}

int FFTW(import_system_wisdom)() {
  const char* const path = std::is_same_v<Real, float> ? "/etc/fftw/wisdomf" : "/etc/fftw/wisdom";
  return FinishImport(KeptWisdomFiles().Import(path, Precedence::kUnchanged));
}

int FFTW(import_wisdom)(fftw_read_char_func read, void* data) {
  QFT_LEAVE_TO_CALLER(import_wisdom, read, data);
  return FinishImport(KeptWisdom().ImportAnnounced(CallbackReader([=] { return read(data); })));
}

int FFTW(import_wisdom_from_file)(FILE* file) {
  QFT_LEAVE_TO_CALLER(import_wisdom_from_file, file);
  return FinishImport(
      IsSuccess(KeptWisdom().Import([=] { return std::getc(file); }, Precedence::kFirst)));
}

int FFTW(import_wisdom_from_filename)(const char* path) {
  return FinishImport(KeptWisdomFiles().Import(path, Precedence::kFirst));
}

int FFTW(import_wisdom_from_string)(const char* text) {
  QFT_LEAVE_TO_CALLER(import_wisdom_from_string, text);
  return FinishImport(IsSuccess(KeptWisdom().Import(TextReader(text), Precedence::kFirst)));
}

void FFTW(export_wisdom)(fftw_write_char_func write, void* data) {
  QFT_LEAVE_TO_CALLER(export_wisdom, write, data);
  for (const char character : ExportedText()) write(character, data);
}

void FFTW(export_wisdom_to_file)(FILE* file) {
  QFT_LEAVE_TO_CALLER(export_wisdom_to_file, file);
  std::fputs(ExportedText().c_str(), file);
}

int FFTW(export_wisdom_to_filename)(const char* path) {
  ImportFromRealFftw();
  return KeptWisdomFiles().Export(path) ? 1 : 0;
}

char* FFTW(export_wisdom_to_string)() {
  QFT_LEAVE_TO_CALLER(export_wisdom_to_string, );
  return MallocCopy(ExportedText());
}
