#include "property_tests/fuzz/parsers.hpp"

#include "angspec/io/matrix_file.ipp"
#include "angspec/io/model_file.hpp"
#include "angspec/orbits/formula.hpp"
#include "angspec/orbits/model_program.hpp"

namespace angspec::test {

bool try_matrices(std::string_view bytes) {
    // A first line "columns LIST" gives the list to the reader.
    ReadOptions options;
    if (const std::size_t end = bytes.find('\n');
        bytes.starts_with("columns ") && end < bytes.size()) {
        options.columns = bytes.substr(8, end - 8);
        bytes.remove_prefix(end + 1);
    }
    try {
        const Cocycle<double> cocycle =
            detail::matrix_input::system_in<double>({bytes, nullptr}, "no such file", options)
                .cocycle;
        if (!cocycle(cocycle.period().value_or(cocycle.range().end) - 1).allFinite()) {
            throw std::logic_error("a matrix that is not finite was accepted");
        }
        return true;
    } catch (const InputError&) {
        return false;
    }
}

bool try_model(std::string_view bytes) {
    try {
        detail::ModelProgram program(parse_model(detail::decoded_text({bytes, nullptr}, "").bytes),
                                     {});
        static_cast<void>(program.window());
        const std::size_t d = to_size(program.model.dimension);
        std::vector<double> x(d, 0.5);
        if (!program.model.start.empty()) {
            x = detail::constant_values<double>(program.scope, program.model.start);
        }
        static_cast<void>(program.idle_variables());
        static_cast<void>(program.reading());
        std::vector<double> values(program.function.values.size());
        std::vector<double> coefficients(program.function.coefficients.size());
        detail::compile_formulas<double>(program.scope.graph(), program.function)
            .evaluator()(1, x.data(), values.data(), coefficients.data());
        return true;
    } catch (const InputError&) {
        return false;
    }
}

}  // namespace angspec::test
