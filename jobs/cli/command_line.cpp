#include "jobs/cli/command_line.h"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>

#include "jobs/cli/console.h"
#include "jobs/cli/help.h"

namespace byway::jobs {
namespace {

constexpr int kMostThreads = 4096;

template <class Number>
void assign(const std::string& name, const std::string& text, Number& number) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error == std::errc() && end == text.data() + text.size()) return;
  throw CLI::ValidationError(fmt::format("{} takes a {} in range, not '{}'", name,
                                         std::is_integral_v<Number> ? "whole number" : "number", text));
}

void assign(const std::string& name, const std::string& text, std::optional<double>& number) {
  assign(name, text, number.emplace());
}
void assign(const std::string& /*name*/, const std::string& text, std::string& value) { value = text; }
void assign(const std::string& /*name*/, const std::string& text, std::optional<std::string>& value) { value = text; }
void assign(const std::string& /*name*/, const std::string& text, std::filesystem::path& path) { path = text; }

template <class Value>
void assign(const std::string& name, const std::string& text, std::vector<Value>& values) {
  assign(name, text, values.emplace_back());
}

void declare(CLI::App& parser, const Option& option, bool* flag) {
  parser.add_flag_callback(
      option.names, [flag] { *flag = true; }, option.help);
}

template <class Value>
void declare(CLI::App& parser, const Option& option, Value* value) {
  const auto take = [name = option.names, value](const CLI::results_t& texts) {
    for (const std::string& text : texts) {
      // An unset shell variable must not make a closure file vanish, or choose the default weight.
      if (text.empty() && !std::is_same_v<Value, std::optional<std::string>>)
        throw CLI::ValidationError(name + " is empty");
      assign(name, text, *value);
    }
    return true;
  };
  CLI::Option* declared = parser.add_option(option.names, take, option.help)->required(option.required);
  if (std::is_same_v<Value, std::vector<std::filesystem::path>> || std::is_same_v<Value, std::vector<std::string>>)
    declared->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  if (option.names.starts_with('-')) declared->type_name(std::is_class_v<Value> ? "VALUE" : "N");
}

}  // namespace

Invocation parse_command_line(std::span<const std::unique_ptr<Command>> commands, int argc, const char* const* argv,
                              bool quiet) {
  CLI::App parser("Byway: distances on road networks with any roads closed, from precomputed labels.", "byway");
  parser.set_version_flag("--version", "byway " BYWAY_VERSION);
  parser.require_subcommand(0, 1);
  Invocation invocation;
  std::vector<std::string> command_names;
  std::vector<Option> chosen_options;
  for (const std::unique_ptr<Command>& command : commands) {
    CLI::App& subparser = *parser.add_subcommand(command->name(), command->summary());
    std::vector<Option> options = command->options();
    if (command->is_threaded())
      options.push_back(
          {"--threads", &invocation.threads, "Threads for each rank (default: the cores that it may use)"});
    subparser.footer(help_details(command->name(), options));
    command_names.push_back(command->name());
    if (argc > 1 && command->name() == argv[1]) chosen_options = options;
    for (const Option& option : options)
      std::visit([&](auto* target) { declare(subparser, option, target); }, option.target);
    subparser.callback([&] {
      invocation.command = command.get();
      if (command->is_threaded() && subparser.count("--threads") > 0 &&
          (invocation.threads < 1 || invocation.threads > kMostThreads)) {
        throw CLI::ValidationError(fmt::format("--threads must be from 1 to {}", kMostThreads));
      }
    });
  }
  parser.footer(help_overview());
  try {
    parser.parse(argc, argv);
    if (invocation.command != nullptr) return invocation;
    if (!quiet) print_messages(parser.help());
  } catch (const CLI::Success& request) {
    if (!quiet) parser.exit(request);
    return {};
  } catch (const CLI::ParseError& error) {
    const std::string slip = describe_slip({argv + 1, argv + argc}, command_names, chosen_options);
    if (!quiet) say(fmt::format("{} (see --help)", slip.empty() ? error.what() : slip));
  }
  return {nullptr, kMisuse};
}

}  // namespace byway::jobs
