int Check(void);

int main(void) { return !Check(); }
