package farm.simulations;
