from tspd.ui.page import begin

begin("Benchmark")
