#include "prodrome/report/table.hpp"

#include "support/support.hpp"

namespace prodrome {
namespace {

const TextTable kHostile = {
    {"name", "value"}, {{"=cmd|'x'", "-0.5"}, {"[a]\\input{b}_%\n<i>", "-"}}, "a,=1", {"@x;=2"}};

TEST(TextTable, NoCellOfACsvIsAFormula) {
  EXPECT_EQ(to_csv(kHostile),
            "name,value,notes\n'=cmd|'x',-0.5,\"a,=1. @x;=2\"\n[a]\\input{b}_% <i>,'-,\n");
}

TEST(TextTable, NamesStayTextInMarkdownAndLatex) {
  EXPECT_TRUE(test::contains(to_markdown(kHostile),
                             {R"(| =cmd\|'x' | -0.5 |)", R"(| \[a\]\\input{b}\_% \<i\> | - |)"}));
  EXPECT_TRUE(
      test::contains(to_latex(kHostile),
                     {R"({[}a]\textbackslash{}input\{b\}\_\% \textless{}i\textgreater{} & - \\)"}));
}

TEST(TextTable, IsAFloatInLatex) {
  EXPECT_EQ(to_latex({{"name", "2×2"}, {{"a", "1 ± 2"}}, "Title", {"Note."}}), R"(\begin{table}
\centering
\caption{Title}
\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%
\begin{tabular}{lr}
\toprule
name & 2$\times$2 \\
\midrule
a & 1 $\pm$ 2 \\
\bottomrule
\end{tabular}}
\par{\footnotesize Note.}
\end{table}
)");
}

}  // namespace
}  // namespace prodrome
