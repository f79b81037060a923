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
        for (std::size_t k = 0; k < program.model.start.size(); ++k) {
            x[k] = detail::constant_value<double>(program.scope, program.model.start[k]);
        }
        std::vector<double> values(program.values.size());
        std::vector<double> jacobian(d * d);
        detail::compile_formulas<double>(program.scope.graph(), program.values, program.derivatives)
            .evaluate(1, x.data(), values.data(), jacobian.data());
        return true;
    } catch (const InputError&) {
        return false;
    }
}

}  // namespace angspec::test
