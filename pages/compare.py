from tspd.ui.page import begin

begin("Compare")
